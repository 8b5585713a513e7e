# See docs/cluster.md. These manifests are checked statically, and have not met a live cluster.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - volume.yaml
  - service.yaml
  - coordinator.yaml
  - workers.yaml
images:
  - name: episweep
    newName: registry.example/episweep
    newTag: 0.1.0
configMapGenerator:
  - name: episweep-campaign
    files:
      - campaign.yaml
      # - model.ts
# For a model of your own, list its files above, and uncomment the next three lines.
# patches:
#   - path: own-model.yaml
#     target: { kind: Job, name: episweep-workers }
# Make this file with: episweep access episweep-coordinator:7878 access.json
secretGenerator:
  - name: episweep-access
    files:
      - access.json
