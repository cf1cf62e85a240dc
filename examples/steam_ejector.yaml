# A steam ejector that recompresses vapour, sized for its duty. Both inlets are saturated.
# The jet expands into the two-phase region, which the losses model follows and the CFD does not.
format: 1
kind: gas_jet_pump
name: Steam thermocompressor

motive: {fluid: Water, pressure: 6 bar, temperature: 158.8 degC}
suction: {pressure: 0.7 bar, temperature: 90 degC}
discharge: {pressure: 1.1 bar}
duty: {suction_flow: 500 kg/h}
sizing:
  margin: 15 %
  back_pressure: 1.3 bar        # keeps the duty well inside the plateau of the characteristic

cfd:
  grids: [coarse, medium]
