namespace CField.Importers;

[Plugin(
    "fields",
    "Reads complex fields from a user's files: HDF5, NumPy, MATLAB or text.",
    TakesInput = false,
    ResultsVersion = 1,
    Gives = "box T N_C"
)]
internal sealed class FieldSource : ISampleSource
{
    private const double NotableShareAboveCutoff = 0.01;

    private readonly FieldOptions options;
    private readonly ITaskContext context;
    private readonly FileSet files;
    private readonly FileSet? imaginary;

    public FieldSource(FieldOptions options, IReadOnlyList<IImporter> importers, ITaskContext context)
    {
        (this.options, this.context) = (options, context);

        // Plots often lie beside the fields that they show.
        static bool IsPlot(string path) => path.EndsWith(".png", StringComparison.OrdinalIgnoreCase);
        HashSet<string> imaginaryPaths = [.. options.Imaginary?.Paths ?? []];
        files = new(options.Input, "input", importers, path => IsPlot(path) || imaginaryPaths.Contains(path));
        imaginary = options.Imaginary is null ? null : new(options.Imaginary, "imaginary", importers, IsPlot);
        if (imaginary is not null && imaginary.Paths.Count != files.Paths.Count)
        {
            throw new InputException(
                $"'input' names {files.Paths.Count} and 'imaginary' {imaginary.Paths.Count} files. "
                    + "Each real part needs one imaginary part.",
                "imaginary"
            );
        }
    }

    /// <summary>Reads every field once, so that a bad one stops the run before any measurement.</summary>
    public StepResult Describe(IReadOnlyList<StepInput> inputs)
    {
        var description = new StepResult();
        List<double> numbers = [];
        FieldFile? model = null;
        description.SampleCount = files.Survey(description, listed =>
        {
            var file = Open(listed);
            model ??= file;
            if (!file.Layout.Matches(model.Layout))
            {
                throw file.Stack.Error(
                    $"its grid is {file.Layout.Summary}, but that of {model.Stack.Path} is {model.Layout.Summary}."
                );
            }

            foreach (var field in file.Read(model.Layout.Box, 0, file.Stack.Count))
            {
                context.Cancellation.ThrowIfCancellationRequested();
                if (numbers.Count == 0)
                {
                    Show(file, field, description);
                }

                numbers.Add(FieldFile.AtomNumber(field));
            }

            return file.Stack.Count;
        });

        var box = model!.Layout.Box;
        var units = options.Mass is { } mass ? new(mass) : Units.Rubidium87;
        description.Gas = new(box)
        {
            Periodic = options.Periodic,
            Units = units,
            Coupling = options.G,
            Temperature = options.Temperature / units.Nanokelvin,
            Cutoff = options.Cutoff,
            CFieldDensity = numbers.Average() / box.Area,
        };
        description.Add("box [um]", box.Width);
        if (options.Temperature is { } temperature)
        {
            description.Add("T [nK]", temperature);
        }

        return description.Add(
            "N_C",
            options.AtomNumber
                ?? (numbers.Count == 1 ? numbers[0] : Estimate.Mean(numbers, $"N_C of {model.Stack.SampleName(0)}"))
        );
    }

    public IEnumerable<Sample> Read(IReadOnlyList<StepInput> inputs, StepResult description, int first, int count)
    {
        var (gas, index) = (description.Gas!, first);
        foreach (var (listed, start, taken) in files.Ranges(description, first, count))
        {
            var (file, frame) = (Open(listed), start);
            foreach (var field in file.Read(gas.Box, start, taken))
            {
                yield return new(gas, index++) { Name = file.Stack.SampleName(frame++), Grid = field };
            }
        }
    }

    private FieldFile Open(ListedFile file) => new(file, imaginary?.List(file.Index), options);

    private void Show(FieldFile file, Grid<Complex> field, StepResult description)
    {
        file.Report(description);
        var title = file.Stack.SampleName(0);
        description.Pictures.Add(new("density [/um^2]", Thumbnail.Of(field.Map(FieldFile.Density))) { Title = title });
        description.Pictures.Add(
            new("phase [rad]", Thumbnail.Of(field).Map(psi => psi.Phase)) { Title = title, Cyclic = true }
        );
        if (!options.Periodic)
        {
            return;
        }

        foreach (var warning in new[] { SeamCheck.Warning(field), CutoffWarning(file, field) }.OfType<string>())
        {
            description.Warnings.Add(warning);
        }
    }

    private string? CutoffWarning(FieldFile file, Grid<Complex> field)
    {
        if (options.Cutoff is not { } cutoff)
        {
            return null;
        }

        var reach = Math.PI * double.Hypot(1 / field.Dx, 1 / field.Dy);
        if (cutoff > reach)
        {
            throw new InputException(
                Invariant(
                    $"{file.Stack.Path}: its grid holds wave numbers up to {reach:G4} /um, which is below the cutoff."
                ),
                "cutoff"
            );
        }

        var above = 1 - field.ToModes(ModeBasis.Circle(field.Box, cutoff)).Norm() / FieldFile.AtomNumber(field);
        return above > NotableShareAboveCutoff
            ? Invariant(
                $"{100 * above:F1}% of the first field's atoms lie above the cutoff. N_C counts them, and measurements on the modes do not."
            )
            : null;
    }
}
