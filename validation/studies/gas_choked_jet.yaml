# The back pressure is the one at which the losses model is most efficient. Lengths are the defaults.
format: 1
kind: gas_jet_pump
name: Natural gas at 20 bar, choked jet
motive:
  fluid: {k: 1.314, gas_constant: 507.5 J/(kg*K), viscosity: 1.15e-5 Pa*s}
  pressure: 46 bar
  temperature: 20 degC
suction:
  pressure: 20 bar
  temperature: 15 degC
discharge:
  pressure: 21.65 bar
geometry:
  nozzle_diameter: 22.63 mm
  mixer_diameter: 80 mm
cfd:
  grids: [medium]
