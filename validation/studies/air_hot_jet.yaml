# The back pressure is the one at which the losses model is most efficient. Lengths are the defaults.
format: 1
kind: gas_jet_pump
name: Air at 3 bar, hot jet
motive:
  fluid: {k: 1.4, gas_constant: 287.05 J/(kg*K), viscosity: 1.85e-5 Pa*s}
  pressure: 5 bar
  temperature: 300 degC
suction:
  pressure: 3 bar
  temperature: 20 degC
discharge:
  pressure: 3.257 bar
geometry:
  nozzle_diameter: 19.36 mm
  mixer_diameter: 50 mm
cfd:
  grids: [medium]
