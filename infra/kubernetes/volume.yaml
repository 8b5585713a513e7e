# The result folder. Only the coordinator mounts it.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: episweep-results
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests:
      storage: 10Gi
