# A pod to copy the results out of, for an hour. It is not part of the kustomization.
apiVersion: v1
kind: Pod
metadata:
  name: episweep-reader
spec:
  restartPolicy: Never
  automountServiceAccountToken: false
  securityContext: { runAsUser: 1000, runAsNonRoot: true }
  containers:
    - name: reader
      image: busybox:1.36
      command: [sleep, '3600']
      volumeMounts:
        - { name: results, mountPath: /results, readOnly: true }
  volumes:
    - name: results
      persistentVolumeClaim: { claimName: episweep-results }
