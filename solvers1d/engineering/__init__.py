"""The losses model of a jet pump, for any fluid: rating, sizing and calibration."""
