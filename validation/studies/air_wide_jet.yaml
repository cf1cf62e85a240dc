# The back pressure is the one at which the losses model is most efficient. Lengths are the defaults.
format: 1
kind: gas_jet_pump
name: Air at 1 bar, wide jet
motive:
  fluid: {k: 1.4, gas_constant: 287.05 J/(kg*K), viscosity: 1.85e-5 Pa*s}
  pressure: 1.3 bar
  temperature: 20 degC
suction:
  pressure: 1 bar
  temperature: 20 degC
discharge:
  pressure: 1.107 bar
geometry:
  nozzle_diameter: 18.97 mm
  mixer_diameter: 30 mm
cfd:
  grids: [medium]
