# The back pressure is the one at which the losses model is most efficient. Lengths are the defaults.
format: 1
kind: gas_jet_pump
name: Natural gas at 10 bar, cold jet
motive:
  fluid: {k: 1.314, gas_constant: 507.5 J/(kg*K), viscosity: 1.15e-5 Pa*s}
  pressure: 16 bar
  temperature: -30 degC
suction:
  pressure: 10 bar
  temperature: 60 degC
discharge:
  pressure: 11.34 bar
geometry:
  nozzle_diameter: 30.0 mm
  mixer_diameter: 60 mm
cfd:
  grids: [medium]
