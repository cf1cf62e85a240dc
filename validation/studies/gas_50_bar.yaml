# The back pressure is the one at which the losses model is most efficient. Lengths are the defaults.
format: 1
kind: gas_jet_pump
name: Natural gas at 50 bar
motive:
  fluid: {k: 1.314, gas_constant: 507.5 J/(kg*K), viscosity: 1.15e-5 Pa*s}
  pressure: 72 bar
  temperature: 15 degC
suction:
  pressure: 50 bar
  temperature: 15 degC
discharge:
  pressure: 54.07 bar
geometry:
  nozzle_diameter: 44.72 mm
  mixer_diameter: 100 mm
cfd:
  grids: [medium]
points:
  - {discharge.pressure: 53.26 bar}
  - {discharge.pressure: 53.66 bar}
  - {discharge.pressure: 54.48 bar}
  - {discharge.pressure: 54.88 bar}
