namespace CField.Importers;

/// <summary>The order of a field's two indices.</summary>
internal enum AxisOrder
{
    Yx,
    Xy,
}

internal sealed record FieldOptions
{
    [Option("A file, a folder or a pattern of files that hold fields, or their real parts.")]
    public required InputFiles Input { get; init; }

    [Option("The files of imaginary parts, one for each file of 'input'.")]
    public InputFiles? Imaginary { get; init; }

    [Option("The name or path of the array, with * for a series of them; by default psi, or the only candidate.")]
    public string? Dataset { get; init; }

    [Option("The sides of the box, each pitch × points; by default from the file's coordinates.")]
    public Box? Box { get; init; }

    [Option("Whether the field wraps round the box. A trapped cloud does not.")]
    public bool Periodic { get; init; } = true;

    [Option("The order of the indices; by default what the file shows, or else yx, in which rows are y.")]
    public AxisOrder? Axes { get; init; }

    [Option(
        "Which index of a three-dimensional array counts the frames; by default the first, or for MATLAB the last."
    )]
    public FrameIndex? Stack { get; init; }

    [Option(
        "The unit of the file's coordinates, and the inverse of that of its field, where the file states none.",
        Unit = "um",
        Positive = true
    )]
    public double LengthUnit { get; init; } = 1;

    [Option(
        "The number of atoms to which each field is normalised; by default |psi|^2 is the density as it stands.",
        Positive = true,
        Max = 1e15,
        NullIsOff = true
    )]
    public double? AtomNumber { get; init; }

    [Option("The temperature, for the measurements that need one.", Unit = "nK", Positive = true)]
    public double? Temperature { get; init; }

    [Option("The dimensionless coupling, for the measurements that need it.", Min = 0)]
    public double? G { get; init; }

    [Option("The cutoff of the c-field; by default every mode of the grid counts.", Unit = "/um", Positive = true)]
    public double? Cutoff { get; init; }

    [Option("The mass of an atom; by default the file's, or else rubidium-87's.", Unit = "u", Min = 0.001, Max = 1000)]
    public double? Mass { get; init; }

    [Option(
        "The rows of one frame, where frames follow one another with nothing between.",
        Min = 2,
        Added = true,
        NullIsOff = true
    )]
    public int? FrameRows { get; init; }

    [Option(
        "The unit of the snapshots' times; by default the one that the files state, or else 1 ms.",
        Unit = "ms",
        Positive = true,
        Added = true
    )]
    public double? TimeUnit { get; init; }

    [Option(
        "The time from one snapshot to the next; by default times come from the files or their names.",
        Unit = "ms",
        Positive = true,
        Added = true
    )]
    public double? Interval { get; init; }

    [Option(
        "The names of a mixture's components, for an array [sample, component, y, x] or fields that take turns.",
        Added = true
    )]
    public IReadOnlyList<string> Components { get; init; } = [];

    public int FieldsInSample() => Math.Max(1, Components.Count);
}
