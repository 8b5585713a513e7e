apiVersion: batch/v1
kind: Job
metadata:
  name: episweep-workers
spec:
  # Without `completions` this is a work queue: once one worker has succeeded, no more are started.
  parallelism: 10
  # It counts the failures of all pods together, and each fails when it has waited long for the coordinator.
  backoffLimit: 10000
  podFailurePolicy:
    rules:
      # An eviction is no fault of the campaign's, and bad input does not mend itself.
      - action: Ignore
        onPodConditions: [{ type: DisruptionTarget, status: 'True' }]
      - action: FailJob
        onExitCodes: { operator: In, values: [2] }
  template:
    metadata:
      labels:
        app.kubernetes.io/name: episweep
        app.kubernetes.io/component: worker
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 1000
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: worker
          image: episweep
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          args:
            - work
            - --access=/access/access.json
          # A worker takes its thread count and its memory from these limits.
          resources:
            limits: { cpu: '4', memory: 2Gi }
          volumeMounts:
            - { name: access, mountPath: /access, readOnly: true }
      volumes:
        - name: access
          secret: { secretName: episweep-access, defaultMode: 288 } # 0440
