name: Ti-6Al-4V titanium alloy
aliases: [ВТ6]
iso: S
physical:
  densityKgPerM3: 4430
  modulusGPa: 114
  source: assumed, as usual values for the group
kienzle:
  kc11NPerMm2: 2110
  mc: 0.22
  source: ISCAR's turning catalogue (2017)
finish:
  laws:
    roughness: { c: 18.85, feed: 1.076, speed: -0.15, perWearMm: 0.96 }
  source: the published power law for titanium alloys
