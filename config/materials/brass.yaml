name: Brass
aliases: [Латунь, ЛС59-1]
iso: N
physical:
  densityKgPerM3: 8500
  modulusGPa: 97
  source: assumed, as usual values for the group
kienzle:
  kc11NPerMm2: 700
  mc: 0.27
  source: ISCAR's turning catalogue (2017)
