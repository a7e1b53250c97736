name: Aluminium alloy
aliases: [Алюминий, Д16, Д16Т, aluminum]
iso: N
physical:
  densityKgPerM3: 2700
  modulusGPa: 69
  source: assumed, as usual values for the group
kienzle:
  kc11NPerMm2: 700
  mc: 0.25
  source: ISCAR's turning catalogue (2017)
finish:
  laws:
    roughness: { c: 29.5, depth: 0.338, feed: 1.253, speed: -0.25, perWearMm: 0.96 }
  source: the published power law for steel and aluminium
