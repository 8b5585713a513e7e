# Gives the coordinator the fixed address that the access file names.
apiVersion: v1
kind: Service
metadata:
  name: episweep-coordinator
spec:
  selector:
    app.kubernetes.io/name: episweep
    app.kubernetes.io/component: coordinator
  ports:
    - name: grpc
      port: 7878
      targetPort: grpc
