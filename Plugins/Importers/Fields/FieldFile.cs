namespace CField.Importers;

/// <summary>The fields in one file, or in a pair of files of real and imaginary parts.</summary>
internal sealed class FieldFile
{
    private readonly FrameStack? imaginary;
    private readonly FieldOptions options;

    public FieldFile(ListedFile file, ListedFile? imaginaryFile, FieldOptions options)
    {
        this.options = options;
        file = ShotAxis.Unfold(file, options.FieldsInSample(), options.Stack);
        var choice = ArrayChoice.Pick(file, options.Dataset, "dataset", "psi");
        Stack = new(file, choice, options.Stack, options.FrameRows);
        Layout = new(file, Stack, options);
        Gas = StatedGas.InFile(Stack.Array).OverriddenBy(options);
        RequireOneGas(file);
        if (Stack.Count % options.FieldsInSample() != 0)
        {
            throw Stack.Error(
                $"it has {Stack.Contents}, which are no whole samples of {options.Components.Count} components."
            );
        }

        if (imaginaryFile is null)
        {
            return;
        }

        imaginaryFile = ShotAxis.Unfold(imaginaryFile, options.FieldsInSample(), options.Stack);
        choice = ArrayChoice.Pick(imaginaryFile, null, "dataset", options.Dataset, "psi");
        imaginary = new(imaginaryFile, choice, options.Stack, options.FrameRows);
        if (Array.Find([Stack, imaginary], part => part.Array.IsComplex) is { } complex)
        {
            throw complex.Error("it is complex already, so leave out the option 'imaginary'.");
        }

        if (imaginary.Contents != Stack.Contents)
        {
            throw imaginary.Error(
                $"it has {imaginary.Contents}, but the real part in {file.Path} has {Stack.Contents}."
            );
        }
    }

    public FrameStack Stack { get; }

    public FieldLayout Layout { get; }

    public StatedGas Gas { get; }

    /// <summary>N = ∫|ψ|² d²x.</summary>
    public static double AtomNumber(Grid<Complex> field) => field.Values.Sum(Density) * field.Dx * field.Dy;

    public static double Density(Complex psi) => psi.Real * psi.Real + psi.Imaginary * psi.Imaginary;

    /// <summary>ψ[y, x] in 1/µm, in a box that is the same for all files.</summary>
    public IEnumerable<Grid<Complex>> Read(Box box, int first, int count)
    {
        var frames = imaginary is null
            ? Stack.Read(first, count)
            : ComplexPairs.Zip(Stack.Read(first, count), imaginary.Read(first, count));
        var fields = frames.Select(frame => new Grid<Complex>(box, Layout.Columns, Layout.Rows, Layout.Arrange(frame)));
        return fields.Select((field, i) => Normalise(field, first + i));
    }

    public void Report(StepResult description)
    {
        Stack.Report(description);
        imaginary?.Report(description);
        Layout.Report(description);
        StatedGas.InFile(Stack.Array).Report(options, description);
        var area = Layout.FieldLength == 1 ? "µm²" : Invariant($"({Layout.FieldLength:G6} µm)²");
        description.Notes.Add(
            options.AtomNumber is { } number
                ? Invariant($"Each field is normalised to {number:G6} atoms.")
                : $"|ψ|² is taken as it stands for the density, in atoms per {area}. "
                    + "The option 'atomNumber' normalises it."
        );
        if (imaginary is null && !Stack.Array.IsComplex)
        {
            description.Warnings.Add(
                "The field is real, so its phase is 0 or π everywhere. "
                    + "If its imaginary part is in another file, set 'imaginary'."
            );
        }
    }

    // Numbered groups may hold the points of a sweep, each with its own coordinates and attributes.
    private void RequireOneGas(ListedFile file)
    {
        if (Stack.Parts is not [_, .., var last])
        {
            return;
        }

        var alone = new FrameStack(file, new([last.Array]), options.Stack, options.FrameRows);
        if (!Layout.Matches(new(file, alone, options)) || StatedGas.InFile(last.Array).OverriddenBy(options) != Gas)
        {
            throw last.Error($"its box or its gas is not that of '{Stack.Array.Name}'. Choose one with 'dataset'.");
        }
    }

    private Grid<Complex> Normalise(Grid<Complex> field, int frame)
    {
        var number = AtomNumber(field);
        if (!double.IsNormal(number))
        {
            var which = Stack.Count > 1 ? $"frame {frame}" : "the field";
            throw Stack.Error($"{which} is {(number < 1 ? "zero everywhere" : "too large to square")}.");
        }

        var scale = options.AtomNumber is { } wanted ? Math.Sqrt(wanted) / Math.Sqrt(number) : 1 / Layout.FieldLength;
        return scale == 1 ? field : field.Map(psi => scale * psi);
    }
}
