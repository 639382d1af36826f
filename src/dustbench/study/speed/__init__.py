"""The speed benchmark's races that are no call of `segment`. config/speed.yaml has the others."""
