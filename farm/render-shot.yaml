# An Open Job Description template that renders one morph in chunks of frames. docs/reference/farm.md shows how to run it.
specificationVersion: jobtemplate-2023-09
extensions: [TASK_CHUNKING]
name: Halfway morph
description: Renders the frames of a morph. Chunks are independent, and a task that is run again resumes.
parameterDefinitions:
  - name: From
    type: PATH
    objectType: FILE
    dataFlow: NONE
    description: The first picture, a movie, or numbered frames like a.####.exr
  - name: To
    type: PATH
    objectType: FILE
    dataFlow: NONE
    description: The second picture, movie or numbered frames
  # A sequence's name is no file, so a farm that carries a job's files is given the folders.
  - name: FromFolder
    type: PATH
    objectType: DIRECTORY
    dataFlow: IN
    default: ""
    description: The folder that holds From, unless the workers share its storage
  - name: ToFolder
    type: PATH
    objectType: DIRECTORY
    dataFlow: IN
    default: ""
    description: The folder that holds To, unless the workers share its storage
  - name: Setup
    type: PATH
    objectType: FILE
    dataFlow: IN
    description: A setup file, from the plug-in or from `halfway setup`
  - name: OutputFolder
    type: PATH
    objectType: DIRECTORY
    dataFlow: OUT
    description: A folder that exists
  - name: OutputName
    type: STRING
    default: morph.####.exr
  - name: Frames
    type: STRING
    description: The first and the last frame, like 1-96 or 1001-1096
  - name: ChunkSize
    type: INT
    minValue: 1
    default: 24
    description: A multiple of the solveEvery control wastes the least work on moving footage
  - name: Halfway
    type: STRING
    default: halfway
    description: The command, on the workers' PATH or with its folder
steps:
  - name: Render
    parameterSpace:
      taskParameterDefinitions:
        - name: Chunk
          type: CHUNK[INT]
          range: "{{Param.Frames}}"
          chunks:
            defaultTaskCount: "{{Param.ChunkSize}}"
            rangeConstraint: CONTIGUOUS
    script:
      actions:
        onRun:
          command: "{{Param.Halfway}}"
          args:
            - render
            - "{{Param.From}}"
            - "{{Param.To}}"
            - --setup={{Param.Setup}}
            - --frames={{Param.Frames}}
            - --range={{Task.Param.Chunk}}
            - --require-model
            - --resume
            - --output={{Param.OutputFolder}}/{{Param.OutputName}}
