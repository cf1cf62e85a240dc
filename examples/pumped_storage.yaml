# Sizes a loss-free machine that splits 1 m³/s at 50 at gauge into streams at 80 and 30 at.
kind: wave_compressor
name: Pumped storage
scheme: II
supply_flow: 1 m3/s

pressures:
  supply: 50 atg
  high: 80 atg
  low: 30 atg

pipe:
  length: 100 m           # Assumed. It sets the frequency, not the flow
  wall_thickness: 30 mm   # Assumed, in steel
  friction_factor: 0
