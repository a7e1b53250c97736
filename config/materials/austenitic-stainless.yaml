name: Austenitic stainless steel
aliases: [08Х18Н10, 12Х18Н9]
iso: M
physical:
  densityKgPerM3: 7900
  modulusGPa: 193
  source: assumed, as usual values for the group
catalogueBase:
  hardnessHB: 260
  source: a thesis on high-speed milling of stainless steel
kienzle:
  kc11NPerMm2: 2150
  mc: 0.2
  source: ISCAR's turning catalogue (2017)
finish:
  laws:
    roughness: { c: 29.5, depth: 0.338, feed: 1.253, speed: -0.25, perWearMm: 0.96 }
  source: the published power law for steel and aluminium
