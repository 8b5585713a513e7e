version: v2
clean: true
plugins:
  - local: protoc-gen-ts_proto
    out: packages/protocol/src/generated
    opt:
      - outputServices=grpc-js
      - esModuleInterop=true
      - importSuffix=.js
      - forceLong=number
      - env=node
      - oneof=unions-value
      - outputJsonMethods=false
      - outputPartialMethods=false
      - annotateFilesWithVersion=false
