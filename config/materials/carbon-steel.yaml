name: Medium-carbon steel
aliases: ['35', '40', '45', C45, AISI 1045]
iso: P
physical:
  densityKgPerM3: 7850
  modulusGPa: 205
  source: assumed, as usual values for the group
catalogueBase:
  hardnessHB: 180
  source: a thesis on high-speed milling of stainless steel
kienzle:
  kc11NPerMm2: 1500
  mc: 0.22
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
grades:
  T5K10:
    strengthMPa: 750
    laws:
      speed: { c: 221, life: -0.2, depth: -0.15, feed: -0.45 } # 340 times 0.65 for the grade; scale costs a further 0.8
      force: { c: 3000, depth: 1, feed: 0.75, speed: -0.15 }
    source: Ivchenko's guide to optimal turning (2004), roughing
  T15K6:
    strengthMPa: 750
    laws:
      speed:
        - { upToFeedMmPerRev: 0.3, c: 350, life: -0.2, depth: -0.15, feed: -0.2 }
        - { upToFeedMmPerRev: 0.7, c: 290, life: -0.2, depth: -0.15, feed: -0.35 }
        - { c: 280, life: -0.2, depth: -0.15, feed: -0.45 }
      force: { c: 3000, depth: 1, feed: 0.75, speed: -0.15 }
    source: handbook constants for carbon steel of 750 MPa
  HSS:
    aliases: [Р6М5]
    process: drilling
    laws:
      speed: { c: 9.8, diameter: 0.4, life: -0.2, feed: -0.5 }
      torque: { c: 0.345, diameter: 2, feed: 0.8 }
      thrust: { c: 680, diameter: 1, feed: 0.7 }
    source: assumed, as usual handbook values for a high-speed steel drill
