apiVersion: batch/v1
kind: Job
metadata:
  name: episweep-coordinator
spec:
  # How often a coordinator that was killed comes back.
  backoffLimit: 20
  podFailurePolicy:
    rules:
      # An eviction is no fault of the campaign's.
      - action: Ignore
        onPodConditions: [{ type: DisruptionTarget, status: 'True' }]
      # With these the campaign has failed, and the log says why. A signal gives a code above 128.
      - action: FailJob
        onExitCodes: { operator: In, values: [1, 2] }
  template:
    metadata:
      labels:
        app.kubernetes.io/name: episweep
        app.kubernetes.io/component: coordinator
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 1000
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: coordinator
          image: episweep
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          args:
            - serve
            - /campaign/campaign.yaml
            - --out=/results/campaign
            - --listen=0.0.0.0:7878
            - --access=/access/access.json
            # End after an hour without any worker, as when their Job has failed.
            - --patience=3600
          ports:
            - { name: grpc, containerPort: 7878 }
          resources:
            requests: { cpu: '1', memory: 1Gi }
            limits: { memory: 1Gi }
          volumeMounts:
            - { name: results, mountPath: /results }
            - { name: campaign, mountPath: /campaign, readOnly: true }
            - { name: access, mountPath: /access, readOnly: true }
      volumes:
        - name: results
          persistentVolumeClaim: { claimName: episweep-results }
        - name: campaign
          configMap: { name: episweep-campaign }
        - name: access
          secret: { secretName: episweep-access, defaultMode: 288 } # 0440
