name: Low-alloy steel
aliases: [40Х, 40ХН, 30ХГСА]
iso: P
physical:
  densityKgPerM3: 7850
  modulusGPa: 205
  source: assumed, as usual values for the group
catalogueBase:
  hardnessHB: 180
  source: a thesis on high-speed milling of stainless steel
kienzle:
  kc11NPerMm2: 1775
  mc: 0.24
  source: ISCAR's turning catalogue (2017)
finish:
  laws:
    roughness: { c: 29.5, depth: 0.338, feed: 1.253, speed: -0.25, perWearMm: 0.96 }
  source: the published power law for steel and aluminium
milling:
  side: { cKgf: 68, depth: 0.86, feed: 0.74, diameter: -0.86 }
  centred: { cKgf: 82, depth: 0.95, feed: 0.8, diameter: -1.1 }
  angle: { cKgf: 39, depth: 0.86, feed: 0.74, diameter: -0.86 }
  source: the handbook table for milling steel
