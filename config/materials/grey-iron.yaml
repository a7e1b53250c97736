name: Grey cast iron
aliases: [СЧ15, СЧ18, СЧ20, СЧ25, Серый чугун, gray-iron]
iso: K
physical:
  densityKgPerM3: 7200
  modulusGPa: 100
  source: assumed, as usual values for the group
catalogueBase:
  hardnessHB: 180
  source: a thesis on high-speed milling of stainless steel
kienzle:
  kc11NPerMm2: 1225
  mc: 0.25
  source: ISCAR's turning catalogue (2017)
milling:
  side: { cKgf: 48, depth: 0.83, feed: 0.65, diameter: -0.83 }
  centred: { cKgf: 70, depth: 0.9, feed: 0.7, diameter: -1.14 }
  source: the handbook table for milling iron
grades:
  VK6:
    aliases: [ВК6]
    hardnessHB: 190
    laws:
      speed:
        - { upToFeedMmPerRev: 0.4, c: 292, life: -0.2, depth: -0.15, feed: -0.2 }
        - { c: 243, life: -0.2, depth: -0.15, feed: -0.4 }
    source: handbook constants for grey iron of 190 HB
