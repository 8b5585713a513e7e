apiVersion: batch/v1
kind: Job
metadata:
  name: episweep-workers
spec:
  # Each worker has an index, so that one on a faulty node fails alone. For another number of
  # workers, change the first two alike, and keep the third at half of it.
  completionMode: Indexed
  parallelism: 10
  completions: 10
  maxFailedIndexes: 5
  # A worker succeeds only when the campaign is complete. This then ends those that started too late to hear of it.
  successPolicy:
    rules: [{ succeededCount: 1 }]
  # How often each worker comes back after it was killed. A point that kills workers is given up long before.
  backoffLimitPerIndex: 30
  podFailurePolicy:
    rules:
      # An eviction is no fault of the campaign's.
      - action: Ignore
        onPodConditions: [{ type: DisruptionTarget, status: 'True' }]
      # The campaign has failed, or the coordinator is gone or has refused this worker.
      - action: FailIndex
        onExitCodes: { operator: In, values: [1] }
      # Bad input, such as too little memory for a shard, is the same for every worker.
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
            # Long enough for the coordinator and its volume to move to another node.
            - --patience=1800
          # A worker takes its thread count and its memory from these limits.
          resources:
            limits: { cpu: '4', memory: 2Gi }
          volumeMounts:
            - { name: campaign, mountPath: /campaign, readOnly: true }
            - { name: access, mountPath: /access, readOnly: true }
      volumes:
        - name: campaign
          configMap: { name: episweep-campaign }
        - name: access
          secret: { secretName: episweep-access, defaultMode: 288 } # 0440
