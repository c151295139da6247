# The configuration of vitalsd. Every key is in docs/configuration.md.
# Values are the defaults unless a comment says otherwise. To use a setting that is commented out,
# remove the '#' at the start of its lines. Relative paths start from this file's folder.
# Check it with: vitalsd --config FILE --check

state_dir: /var/lib/vitalsd # alerts, trends, and who is in which bed
log_level: info # debug, info, warning or error
history:
  retention_days: 30
evidence:
  quota_mib: 1024 # for the raw frames around alerts

# Any other address needs `tls` here and `access` below, as `vitalsctl credentials` prints them.
#grpc:
#  listen: "127.0.0.1:50051"
#metrics:
#  listen: "127.0.0.1:9470"

# What a caller may point a sensor at, besides what this file's sensors use. Default: nothing.
#allow: {devices: [/dev/ttyACM*], folders: [/srv/recordings]}

# Publishes occupancy, vitals and alerts: see docs/mqtt.md. Default: no broker.
#mqtt:
#  broker: 127.0.0.1:1883
#  node: room-4 # default: this machine's name
#  home_assistant: true # default: false

# Calls people, the later ones only while nobody answers: see docs/escalation.md. Default: nobody.
#webhooks:
#  - {name: nurse, url: "https://pager.example.org/ward-4"}
#  - {name: charge-nurse, url: "https://pager.example.org/charge", after_s: 60}
#relays:
#  - {gpio: {line: 17}} # on while all is well

# The hospital's systems: see docs/hospital.md. Default: none.
#hospital:
#  locations: {bed-1: 4W^12^A}
#hl7: {address: "127.0.0.1:2575", interval_s: 60}
#adt: {listen: "127.0.0.1:2576"}
#fhir: {url: "https://fhir.example.org/r4", patient_id_system: "urn:oid:2.999.1"}

sensors:
  # The least that a sensor needs. Naming a bed creates it.
  - id: radar-1
    bed: bed-1
    x4m03: {device: /dev/ttyACM0}

  # A tuned one. A link under /dev/serial/by-path stays with its socket, unlike ttyACM numbers.
#  - id: radar-2
#    bed: bed-2
#    x4m03:
#      device: /dev/serial/by-path/pci-0000:00:14.0-usb-0:2:1.0
#      fps: 17
#    zone: {near_m: 0.6, far_m: 2.4} # default: 0.35 to 3
#    exclusions: # default: none
#      - {near_m: 2.0, far_m: 2.3} # a fan
#    graph: uwb

  # A simulated one, which needs no hardware.
#  - {id: trial, bed: trial-bed, scene: {name: apnea}}

# The site's own defaults. docs/limits.md lists every rule.
#bed_defaults:
#  profile: adult # or child, or infant
#  alerts:
#    bed_exit: {enabled: true} # default: false
#    high_reminder: {delay_s: 110} # until an acknowledged alert sounds again
#    medium_reminder: {delay_s: 600}
#  adult:
#    heart_rate: {low_bpm: 40, high_bpm: 130, critical_low_bpm: 35, critical_high_bpm: 160}
#  longest_standby_s: 14400
#  bounds: # on the limits that operators set. Default: none
#    - {setting: apnea, always_on: true}
#    - {setting: heart_rate.high_bpm, least: 100, most: 160, profile: adult}

# Only for beds that differ from the defaults. Ids become metric labels: no patients' names.
#beds:
#  - id: bed-1
#    display_name: Room 4, by the window # default: none
#    profile: child
#    alerts:
#      apnea: {delay_s: 20} # since the last breath
#      respiration_rate: {low_bpm: 12, high_bpm: 40, delay_s: 45, hysteresis_bpm: 2}
#      spo2: {low_percent: 90, critical_low_percent: 80, critical_delay_s: 10}
