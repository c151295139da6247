# The simulated ward of demo.sh, which runs a copy of this file in a temporary folder.
state_dir: state
sensors:
  # The real driver, on a module that vitals-sim emulates.
  - {id: radar-1, bed: bed-1, x4m03: {device: radar}}
  - {id: radar-2, bed: bed-2, scene: {name: apnea, seed: 1, heart_rate_bpm: 84}}
  - {id: radar-3, bed: bed-3, scene: {name: bed-exit, seed: 1, heart_rate_bpm: 82}}
  - {id: radar-4, bed: bed-4, scene: {name: restless, seed: 1, respiration_rate_bpm: 18}}
  - {id: radar-5, bed: bed-5, scene: {name: empty, seed: 1}}
  - {id: finger-6, bed: bed-6, scene: {kind: ppg, seed: 1, heart_rate_bpm: 76}}
  - {id: sonar-7, bed: bed-7, scene: {kind: sonar, seed: 1, respiration_rate_bpm: 16}}
  - {id: doppler-8, bed: bed-8, scene: {kind: doppler, seed: 1}}
  - {id: camera-9, bed: bed-9, scene: {kind: camera, seed: 1, heart_rate_bpm: 62}}
  - {id: radar-10, bed: bed-10, scene: {name: ward-visit, seed: 1, heart_rate_bpm: 72}}
  - {id: radar-11, bed: bed-11, scene: {name: ward-escort, seed: 1, heart_rate_bpm: 78}}
beds:
  - {id: bed-1, display_name: Bed 1 (UWB radar)}
  - {id: bed-2, display_name: Bed 2 (UWB radar)}
  - {id: bed-3, display_name: Bed 3 (UWB radar), alerts: {bed_exit: {enabled: true}}}
  - {id: bed-4, display_name: Bed 4 (UWB radar)}
  - {id: bed-5, display_name: Bed 5 (UWB radar)}
  - {id: bed-6, display_name: Bed 6 (oximeter)}
  - {id: bed-7, display_name: Bed 7 (sonar)}
  - {id: bed-8, display_name: Bed 8 (Doppler radar)}
  - {id: bed-9, display_name: Bed 9 (camera)}
  - {id: bed-10, display_name: Bed 10 (UWB radar)}
  - {id: bed-11, display_name: Bed 11 (UWB radar)}
