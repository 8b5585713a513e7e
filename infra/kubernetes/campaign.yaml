# Replace this with your campaign.
model: sir-spreading
replicas: 65536
parameters:
  dilution: 0.2
  mobility: 0.4
  c: { from: 0.168, to: 0.189, step: 0.0035 }
