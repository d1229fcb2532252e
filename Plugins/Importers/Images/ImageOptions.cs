namespace CField.Importers;

/// <summary>What one of a shot's camera frames shows.</summary>
internal enum FrameRole
{
    Atoms,
    Probe,
    Dark,
    Skip,
}

internal sealed record ImageOptions
{
    [Option("A file, a folder or a pattern of images: of density, or with 'probe' the camera's frames with atoms.")]
    public required InputFiles Input { get; init; }

    [Option(
        "The frames of light without atoms, one for all shots or one for each, which turn shots into optical density."
    )]
    public InputFiles? Probe { get; init; }

    [Option("The frames without light, one for all shots or one for each, which are subtracted.")]
    public InputFiles? Dark { get; init; }

    [Option("The side of one pixel at the atoms.", Unit = "um", Positive = true)]
    public required double Pixel { get; init; }

    [Option(
        "The pixels to keep: first column, first row (both from 0), width and height. By default all.",
        Count = 4,
        Min = 0
    )]
    public IReadOnlyList<int>? Region { get; init; }

    [Option(
        "The turn of the region that makes its rows z: counter-clockwise, as the report draws it.",
        Unit = "rad",
        Min = -Math.Tau,
        Max = Math.Tau
    )]
    public double Rotation { get; init; }

    [Option("The name or path of the array, where a file holds several, with * for a series of them.")]
    public string? Dataset { get; init; }

    [Option("Which index of a three-dimensional array counts the shots; by default the first, or for MATLAB the last.")]
    public FrameIndex? Stack { get; init; }

    [Option("The name or path of the probe's array, in the files of 'probe' or else of 'input'.", Added = true)]
    public string? ProbeDataset { get; init; }

    [Option("The name or path of the dark array, in the files of 'dark' or else of 'input'.", Added = true)]
    public string? DarkDataset { get; init; }

    [Option("The frames that 'input' holds for each shot, in their order, such as atoms, probe, dark.", Added = true)]
    public IReadOnlyList<FrameRole>? Frames { get; init; }

    [Option(
        "The rows of one frame, where frames follow one another with nothing between.",
        Min = 2,
        Added = true,
        NullIsOff = true
    )]
    public int? FrameRows { get; init; }

    [Option(
        "An atom's cross-section in weak light, which turns optical density into atoms in a um^2.",
        Unit = "um^2",
        Positive = true,
        Added = true,
        NullIsOff = true
    )]
    public double? CrossSection { get; init; }

    [Option(
        "The count in a pixel at the saturation intensity, which corrects the optical density of raw frames.",
        Positive = true,
        Added = true,
        NullIsOff = true
    )]
    public double? SaturationCounts { get; init; }
}
