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

    [Option("The name or path of the array; by default the only candidate, or the one named psi.")]
    public string? Dataset { get; init; }

    [Option("The sides of the box, each pitch × points; by default from the file's coordinates.")]
    public Box? Box { get; init; }

    [Option("Whether the field wraps round the box. A trapped cloud does not.")]
    public bool Periodic { get; init; } = true;

    [Option("The order of the indices; by default what the file shows, or else yx, in which rows are y.")]
    public AxisOrder? Axes { get; init; }

    [Option(
        "Which index of a three-dimensional array counts the frames; by default the first, or in MATLAB's files the last."
    )]
    public FrameIndex? Stack { get; init; }

    [Option(
        "The file's unit of length: that of its coordinates, and the inverse of that of its field.",
        Unit = "um",
        Positive = true
    )]
    public double LengthUnit { get; init; } = 1;

    [Option(
        "The number of atoms to which each field is normalised; by default |psi|^2 is the density as it stands.",
        Positive = true,
        Max = 1e15
    )]
    public double? AtomNumber { get; init; }

    [Option("The temperature, for the measurements that need one.", Unit = "nK", Positive = true)]
    public double? Temperature { get; init; }

    [Option("The dimensionless coupling, for the measurements that need it.", Min = 0)]
    public double? G { get; init; }

    [Option("The cutoff of the c-field; by default every mode of the grid counts.", Unit = "/um", Positive = true)]
    public double? Cutoff { get; init; }

    [Option("The mass of an atom; by default that of rubidium-87.", Unit = "u", Min = 0.001, Max = 1000)]
    public double? Mass { get; init; }
}
