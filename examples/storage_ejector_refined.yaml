# The storage ejector's duty, as `jetproof refine examples/storage_ejector.yaml` redesigns the pump for it.
# The losses are fitted to its CFD runs.
format: 1
kind: gas_jet_pump
name: Storage ejector, refined
motive:
  fluid:
    k: 1.314
    gas_constant: 507.5 J/(kg*K)
    viscosity: 1.15e-5 Pa*s
  pressure: 54 bar
  temperature: 5 degC
suction:
  pressure: 36 bar
  temperature: 15 degC
discharge:
  pressure: 38.505 bar
duty:
  suction_flow: 40114 Nm3/h
geometry:
  nozzle_diameter: 23.5 mm
  mixer_diameter: 58.08 mm
  mixer_length: 688 mm
  diffuser_length: 554 mm
  outlet_diameter: 116.2 mm
  lip_thickness: 0.4 mm
  nozzle_spacing: 0 mm
  roughness: 0 mm
  nozzle: central
  nozzle_inlet_diameter: 58.75 mm
  convergent_length: 94 mm
  divergent_length: 0 mm
  chamber_diameter: 122.905812 mm
  entry_length: 87.12 mm
  entry_shape: smooth
cfd:
  grids:
  - coarse
  - medium
  - fine
  find_critical_pressure: false
losses:
  nozzle_flow: 0.9936
  friction: 1.108
  mixing: 0.9014
  diffuser: 1.0515
  choking_area: 0.9821
