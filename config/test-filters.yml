# yaml-language-server: $schema=test-filters.schema.json
# The reference config, for the layout of dotnet/aspire.
fallback:
  - eng/**
  - Directory.Build.props
  - Directory.Build.targets
  - Directory.Packages.props
  - global.json
  - NuGet.config
  - .github/workflows/**
  - .github/actions/**
  - tests/Shared/**
  - "*.sln"
  - "*.slnx"

categories:
  templates:
    description: Project templates, built on three platforms
    include:
      - src/Aspire.ProjectTemplates/**
      - tests/Aspire.Templates.Tests/**

  cli_e2e:
    description: The command-line tool, end to end
    include:
      - src/Aspire.Cli/**
      - tests/Aspire.Cli.EndToEndTests/**

  endtoend:
    description: Whole applications, end to end
    include:
      - tests/Aspire.EndToEnd.Tests/**
      - playground/**

  integrations:
    description: About twenty integration projects on three platforms
    include:
      - src/Aspire.*/**
      - tests/Aspire.*.Tests/**
    exclude:
      - src/Aspire.ProjectTemplates/**
      - src/Aspire.Cli/**
      - tests/Aspire.Templates.Tests/**
      - tests/Aspire.EndToEnd.Tests/**
      - tests/Aspire.Cli.EndToEndTests/**

  extension:
    description: The editor extension
    include:
      - extension/**
