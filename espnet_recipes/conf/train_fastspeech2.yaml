# FastSpeech2 at full size, for a GPU. It needs durations (tts.sh --teacher_dumpdir).
# What differs from a stock config is `pitch_extract` and its options.
tts: fastspeech2
tts_conf:
  adim: 384
  aheads: 2
  elayers: 4
  eunits: 1536
  dlayers: 4
  dunits: 1536
  positionwise_layer_type: conv1d
  positionwise_conv_kernel_size: 3
  use_masking: true
  duration_predictor_chans: 256
  postnet_chans: 256
  pitch_predictor_layers: 5
  pitch_predictor_chans: 256
  pitch_predictor_kernel_size: 5
  pitch_embed_kernel_size: 1
  pitch_embed_dropout: 0.0
  stop_gradient_from_pitch_predictor: true
  energy_predictor_chans: 256
  energy_embed_kernel_size: 1
  energy_embed_dropout: 0.0

pitch_extract: fujisaki
pitch_extract_conf:
  contour: repaired # or model, the commands' contour alone
  tracker: harmonic # or praat, or world
pitch_normalize: global_mvn
energy_extract: energy
energy_normalize: global_mvn

optim: adam
optim_conf:
  lr: 0.0008
scheduler: warmuplr
scheduler_conf:
  warmup_steps: 4000
grad_clip: 1.0
max_epoch: 500
batch_type: sorted
batch_size: 32
num_workers: 2
keep_nbest_models: 5
best_model_criterion:
  - [valid, loss, min]
  - [train, loss, min] # gives train.loss.ave.pth, which most releases of tts.sh decode
