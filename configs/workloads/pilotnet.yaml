# The 5 x 5 PilotNet that SENSIM's authors ran, trained by training/pilotnet.py on roads that
# training/road.py draws. It has never seen a real road. The video is four drives from other seeds.
format_version: 1
description: A PilotNet trained on drawn roads, steering through 100 drawn frames that it has not seen
type: pilotnet
weights: pilotnet.npz
frames: road.npz
