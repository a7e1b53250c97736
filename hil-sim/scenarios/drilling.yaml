id: drilling
title: A 14 mm drill, whose torque rises by 30% as chips pack the flutes
machine: ../../config/machines/lathe-11k.yaml
job: ../../config/jobs/drilled-hole.yaml
parts: 3
program:
  - do: operation
    id: hole
    stock: { hardness: [[18, 1], [30, 1.3]] }
expect:
  costOfProgramPercent: { max: 100 }
  maxFeedMmPerRev: { max: 0.295 }     # the handbook's 0.288, as the axes follow it
  peakFeedForceN: { max: 4120 }       # within 3% of the Z axis's 4000 N
  overLimitPercent: { max: 0 }
  alarms: {}
