history: {retention_days: 3650}
evidence: {quota_mib: 0}
sensors:
  - {id: belt, bed: bed-1, scene: {kind: chest, speed: 10, events: [{type: arrest, start_s: 60}]}}
  - {id: finger, bed: bed-2, scene: {kind: ppg, speed: 10, heart_rate_bpm: 150}}
  - {id: radar, bed: bed-3, scene: {speed: 10}}
