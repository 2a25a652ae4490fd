# A toy FastSpeech2 that sets every option of the extractor's first release.
tts: fastspeech2
tts_conf:
  adim: 16
  aheads: 2
  elayers: 1
  eunits: 16
  dlayers: 1
  dunits: 16
  postnet_layers: 1
  postnet_chans: 8
  duration_predictor_chans: 8
  pitch_predictor_chans: 8
  energy_predictor_chans: 8
  use_masking: true
pitch_extract: fujisaki
pitch_extract_conf:
  fs: 16k
  n_fft: 1024
  hop_length: 256
  f0min: 80
  f0max: 400
  use_token_averaged_f0: true
  use_continuous_f0: true
  use_log_f0: true
  reduction_factor: null
  find_range: null
  contour: repaired
  tracker: praat
  time_step: 0.01
  pitch_floor: null
  pitch_ceiling: null
  base_hz: estimate
  alpha: 3.0
  beta: 20.0
  gamma: 0.9
  detail: 1.0
  method: search
  negative_accents: false
pitch_normalize: global_mvn
energy_extract: energy
energy_normalize: global_mvn
optim: adam
max_epoch: 1
batch_type: sorted
batch_size: 3
num_workers: 0
num_att_plot: 0
use_matplotlib: false
use_tensorboard: false
keep_nbest_models: 1
best_model_criterion:
  - [valid, loss, min]
