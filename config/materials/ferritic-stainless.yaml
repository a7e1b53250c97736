name: Ferritic or martensitic stainless steel
aliases: [12Х13, 20Х13, 12Х17]
iso: M
physical:
  densityKgPerM3: 7700
  modulusGPa: 200
  source: assumed, as usual values for the group
catalogueBase:
  hardnessHB: 260
  source: a thesis on high-speed milling of stainless steel
kienzle:
  kc11NPerMm2: 1875
  mc: 0.21
  source: ISCAR's turning catalogue (2017)
finish:
  laws:
    roughness: { c: 29.5, depth: 0.338, feed: 1.253, speed: -0.25, perWearMm: 0.96 }
  source: the published power law for steel and aluminium
