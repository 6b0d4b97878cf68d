"""The patient's avatar, modelled in metres for a person of the usual height, facing +x."""
