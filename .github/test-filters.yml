# yaml-language-server: $schema=../config/test-filters.schema.json
fallback: [.ci/**, .github/**, .gitignore, CMakeLists.txt, scripts/setup, tests/package*.json, tests/.npmrc]
ignore: [LICENSE]
categories:
  # The tests run the examples in the docs.
  test: [src/**, tests/**, scripts/**, config/**, action.yml, docs/**, "*.md"]
  sanitize: [src/**, tests/**, config/**, scripts/test]
  lint: [src/**, "**/*.{c,h,js,mjs}", scripts/**, .clang-*, tests/tsconfig.json, tests/CMakeLists.txt]
