# A secret reads {set: true}, which leaves it as it is. To set it, write {env: NAME} in its place.
settings:
  auth:
    publicState: true
    protectedPaths:
      - /private
    resetButton: false
  console:
    serial: false
    telnet: false
    logLevel: debug
    syslog:
      server: null
      port: 5514
  mqtt:
    host: ""
    port: 8883
    username: boiler
    password: { set: true }
    format: json
    interval: 7
    discovery: false
    discoveryPrefix: ha
  network:
    wifi:
      ssid: Café "Home"
      password: { set: true }
    accessPoint:
      name: Boiler set-up
      password: { set: true }
    mdns: false
    ssdp: false
    improv: false
  shelly:
    model: monophase
    maxAge: 30
  system:
    origins:
      - http://localhost:5173
  telemetry:
    paths: []
    address: 127.0.0.1
    port: 17726
    interval: 2.5
  time:
    zone: CET-1CEST,M3.5.0,M10.5.0/3
    server: localhost
devices:
  boiler:
    url: http://127.0.0.1:1
    settings:
      auth:
        hosts:
          - boiler.example
      mqtt:
        base: home/boiler
      network:
        fixed:
          address: 192.168.1.20
          netmask: 255.255.254.0
          gateway: 192.168.1.1
          dns: 192.168.1.2
        hostName: boiler
      system:
        name: Boiler 🔥
