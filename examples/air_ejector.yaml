# A small air ejector that draws from the room.
format: 1
kind: gas_jet_pump
name: Small air ejector

motive: {fluid: Air, pressure: 0.6 barg, temperature: 20 degC}
suction: {pressure: 1 bar, temperature: 20 degC}
discharge: {pressure: 1.04 bar}
duty: {suction_flow: 8 Nm3/h}

geometry:
  nozzle_diameter: 2 mm
  mixer_diameter: 6 mm
