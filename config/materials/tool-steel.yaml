name: Tool steel
aliases: [У8, У10, 9ХС, ХВГ]
iso: P
physical:
  densityKgPerM3: 7800
  modulusGPa: 205
  source: assumed, as usual values for the group
catalogueBase:
  hardnessHB: 180
  source: a thesis on high-speed milling of stainless steel
kienzle:
  kc11NPerMm2: 2450
  mc: 0.23
  source: ISCAR's turning catalogue (2017)
finish:
  laws:
    roughness: { c: 29.5, depth: 0.338, feed: 1.253, speed: -0.25, perWearMm: 0.96 }
  source: the published power law for steel and aluminium
