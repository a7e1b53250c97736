name: 12X18H10T (AISI 321) stainless steel
aliases: [12Х18Н10Т, 08Х18Н10Т, AISI 321]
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
grades:
  VK6M:
    aliases: [ВК6М]
    laws:
      speed: { c: 215.6, life: -0.327, depth: -0.169, feed: -0.197 }
      force: { c: 4021.7, depth: 0.983, feed: 0.8, speed: -0.155, perWearMm: 0.8, atWearMm: 0.3 }
    source: modelled in Izvestiya vuzov. Mashinostroenie, no. 10 (2023); the rise of force with wear is assumed
  VK6M-handbook:
    aliases: [ВК6М-handbook]
    laws:
      speed:
        - { upToFeedMmPerRev: 0.2, c: 240, life: -0.25, depth: -0.15, feed: -0.15 }
        - { c: 150, life: -0.25, depth: -0.15, feed: -0.45 }
      force: { c: 3400, depth: 0.95, feed: 0.75, speed: -0.15 }
    source: handbook constants, as quoted in Izvestiya vuzov. Mashinostroenie, no. 10 (2023)
  P10:
    laws:
      speed: { c: 300.6, life: -0.343, depth: -0.15, feed: -0.183 }
      force: { c: 4137.6, depth: 0.976, feed: 0.793, speed: -0.163, perWearMm: 0.8, atWearMm: 0.3 }
    source: modelled in Izvestiya vuzov. Mashinostroenie, no. 10 (2023); the rise of force with wear is assumed
  VK6-TiN:
    aliases: [ВК6-TiN]
    laws:
      speed: { c: 335.3, life: -0.344, depth: -0.204, feed: -0.204 }
    source: modelled in Izvestiya vuzov. Mashinostroenie, no. 10 (2023)
  VK6-AlCrN: # no laws are published: give the tool a catalogue speed or a fitted law
    aliases: [ВК6-AlCrN]
    wearLimitMm: 0.1
    source: Izvestiya vuzov. Mashinostroenie, no. 10 (2023), where the coating fails beyond 0.1 mm
