version: v2
clean: true
plugins:
  - local: node_modules/.bin/protoc-gen-ts_proto
    out: apps/admin-grpc/src/generated
    opt:
      - nestJs=true
      # Without it, types are imported as values, which verbatimModuleSyntax refuses.
      - onlyTypes=true
      - addGrpcMetadata=true
      - stringEnums=true
      - unrecognizedEnum=false
      - useDate=false
      - importSuffix=.js
      - exportCommonSymbols=false
      - annotateFilesWithVersion=false
      - comments=false
