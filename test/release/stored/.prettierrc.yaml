printWidth: 110
# These stay byte for byte as the release wrote them.
overrides:
  - files: ["diff-v1.json", "judge-v1.json", "run-v1.json"]
    options:
      parser: json-stringify
