# A FastSpeech2 that learns pitch from a few minutes of speech in a few minutes of one CPU core.
# It is for trying the recipe: with Griffin-Lim its voice is rough.
tts: fastspeech2
tts_conf:
  adim: 64
  aheads: 2
  elayers: 2
  eunits: 128
  dlayers: 2
  dunits: 192
  positionwise_layer_type: conv1d-linear
  positionwise_conv_kernel_size: 3
  postnet_layers: 0
  use_masking: true
  duration_predictor_chans: 64
  pitch_predictor_layers: 3
  pitch_predictor_chans: 64
  pitch_predictor_kernel_size: 5
  pitch_predictor_dropout: 0.3
  pitch_embed_kernel_size: 3
  pitch_embed_dropout: 0.0
  energy_predictor_chans: 32
  energy_embed_kernel_size: 1
  energy_embed_dropout: 0.0
  # Dropout on frames is what costs most on a CPU.
  transformer_dec_dropout_rate: 0.0
  transformer_dec_positional_dropout_rate: 0.0
  transformer_dec_attn_dropout_rate: 0.0

pitch_extract: fujisaki
pitch_extract_conf:
  tracker: harmonic # or praat, or world
pitch_normalize: global_mvn
energy_extract: energy
energy_normalize: global_mvn

optim: adam
optim_conf:
  lr: 0.003
scheduler: warmuplr
scheduler_conf:
  warmup_steps: 200
grad_clip: 1.0
max_epoch: 40
batch_type: sorted
batch_size: 4
num_workers: 0
num_att_plot: 0
use_matplotlib: false
use_tensorboard: false
log_interval: 1000
keep_nbest_models: 1
best_model_criterion:
  - [valid, loss, min]
