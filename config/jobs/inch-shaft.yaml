# A 3 in steel shaft, roughed and finished, written in inches. The part, the constants and the costs are made up.
id: inch-shaft
material: carbon-steel
economics: { machineCostPerMin: 1.5, toolChangeMin: 2, timeFactor: 1.4 }
tools:
  - number: 1
    lifeMin: 15
    edgeCost: 5
    maxFeedInPerRev: 0.018
    wearIn: { limit: 0.012 }
    laws:
      speed: { units: inch, c: 250, life: -0.25, feed: -0.3, depth: -0.1 } # sfm, from in/rev and in
      force: { unitPowerHpMinPerIn3: 0.8 } # hp at the cutter for each in³/min
  - number: 2
    catalogue: { speedFtPerMin: 900, feedInPerRev: 0.008 }
    noseRadiusIn: 0.0312
    edgeCost: 5
operations:
  - id: rough
    kind: turn
    tool: 1
    diameterIn: 3
    startZIn: 0
    lengthIn: 6
    depthIn: 0.15
    programmed: { speedFtPerMin: 450, feedInPerRev: 0.012 }
  - id: finish
    kind: turn
    tool: 2
    diameterIn: 2.7
    startZIn: 0
    lengthIn: 6
    depthIn: 0.02
    maxRaUin: 63
    programmed: { speedFtPerMin: 800, feedInPerRev: 0.006 }
