# A 15 hp CNC lathe, written in inches. All its figures are assumed.
id: lathe-15hp
spindle:
  minRpm: 40
  efficiency: 0.9
  peakLoadPercent: 150
  idlePowerHp: 3
  bands:
    - { upToRpm: 750, torqueLbFt: 105 }
    - { upToRpm: 4500, powerHp: 15 }
feed: { minInPerRev: 0.002, maxInPerRev: 0.04, maxInPerMin: 120, maxForceLbf: 1500 }
chuck: { maxRpm: 4000 }
overrides:
  feedPercent: { min: 30, max: 150 }
  speedPercent: { min: 80, max: 120 }
connection: { driver: modbus-tcp, host: 127.0.0.1, port: 5020 }
