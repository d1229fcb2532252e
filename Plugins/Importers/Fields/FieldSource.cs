namespace CField.Importers;

[Plugin(
    "fields",
    "Reads complex fields from a user's files: HDF5, NumPy, MATLAB or text.",
    TakesInput = false,
    ResultsVersion = 3,
    Gives = "box T N_C file samples"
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
        var mistake =
            options.Components is [_] || options.Components.Distinct().Count() < options.Components.Count
                ? "two or more different names"
            : options is { Components.Count: > 0 } and ({ Cutoff: not null } or { AtomNumber: not null })
                ? "fields as they are, with no 'cutoff' or 'atomNumber'"
            : null;
        if (mistake is not null)
        {
            throw new InputException($"a mixture needs {mistake}", "components");
        }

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
        var times = new SnapshotTimes(options);
        FieldFile? model = null;
        description.SampleCount = files.Survey(description, listed =>
        {
            var file = Open(listed);
            model ??= file;
            RequireAlike(file, model);
            times.Add(listed, file.Stack);
            foreach (var field in file.Read(model.Layout.Box, 0, file.Stack.Count))
            {
                context.Cancellation.ThrowIfCancellationRequested();
                if (numbers.Count == 0)
                {
                    Show(file, field, description);
                }

                numbers.Add(FieldFile.AtomNumber(field));
            }

            return file.Stack.Count / options.FieldsInSample();
        });

        times.Report(description);
        var (box, stated) = (model!.Layout.Box, model.Gas);
        var units = stated.Mass is { } mass ? new(mass) : Units.Rubidium87;
        description.Gas = new(box)
        {
            Periodic = stated.Periodic,
            Units = units,
            Coupling = stated.Coupling,
            Temperature = stated.Temperature / units.Nanokelvin,
            Cutoff = stated.Cutoff <= Reach(model.Layout) ? stated.Cutoff : options.Cutoff,
            CFieldDensity = numbers.Average() / box.Area,
        };
        if (options.Components.Count > 0)
        {
            numbers = AsMixture(numbers, model.Layout, description);
        }

        description.Add(Quantities.BoxSide, box.Width);
        if (stated.Temperature is { } temperature)
        {
            description.Add(Quantities.Temperature, temperature);
        }

        if (options.AtomNumber is { } normalised)
        {
            return description.Add(Quantities.CFieldAtoms, normalised);
        }

        var atoms = numbers.Count == 1 ? numbers[0] : Estimate.Mean(numbers, $"N_C of {model.Stack.SampleName(0)}");
        return description.Add(Quantities.CFieldAtoms, atoms);
    }

    public IEnumerable<Sample> Read(IReadOnlyList<StepInput> inputs, StepResult description, int first, int count)
    {
        var (gas, index) = (description.Gas!, first);
        var times = SnapshotTimes.Of(description);
        var (each, basis) = (options.FieldsInSample(), gas.Components.Count > 0 ? gas.Basis() : null);
        foreach (var (listed, start, taken) in files.Ranges(description, first, count))
        {
            var (file, frame) = (Open(listed), start);
            foreach (var fields in file.Read(gas.Box, start * each, taken * each).Chunk(each))
            {
                var time = times?[index].Value / gas.Units.Millisecond;
                yield return new(gas, index++)
                {
                    Name = file.Stack.SampleName(frame++),
                    Grid = basis is null ? fields[0] : null,
                    Modes = basis is null
                        ? null
                        : new(basis, [.. fields.SelectMany(field => field.ToModes(basis.OfComponent).Amplitudes)]),
                    Time = time,
                };
            }
        }
    }

    /// <summary>The greatest wave number on the grid, in its corner.</summary>
    private static double Reach(FieldLayout grid) =>
        Math.PI * double.Hypot(grid.Columns / grid.Box.Width, grid.Rows / grid.Box.Height);

    private static void RequireAlike(FieldFile file, FieldFile model)
    {
        if (!file.Layout.Matches(model.Layout))
        {
            throw file.Stack.Error(
                $"its grid is {file.Layout.Summary}, but that of {model.Stack.Path} is {model.Layout.Summary}."
            );
        }

        if (file.Gas != model.Gas)
        {
            throw file.Stack.Error(
                $"it states another g, mass, cutoff or temperature than {model.Stack.Path}. "
                    + "Sweep over the files, or set those options to treat them as one gas."
            );
        }
    }

    // The components lie on the lattice of their grid. It returns the atoms of each sample.
    private List<double> AsMixture(List<double> numbers, FieldLayout layout, StepResult description)
    {
        var gas = description.Gas! with { Lattice = new(layout.Columns, layout.Rows), Cutoff = null };
        var samples = numbers.Chunk(options.Components.Count).ToList();
        Gas Component(string name, int a) =>
            gas with
            {
                Name = name,
                PartnerField = 0,
                CFieldDensity = samples.Average(atoms => atoms[a]) / gas.Box.Area,
            };
        description.Gas = gas with
        {
            Components = [.. options.Components.Select(Component)],
            CFieldDensity = samples.Average(atoms => atoms.Sum()) / gas.Box.Area,
        };
        description.Notes.Add("All components have the step's mass and g.");
        return samples.ConvertAll(atoms => atoms.Sum());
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
        if (!file.Gas.Periodic)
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
        if (file.Gas.Cutoff is not { } cutoff)
        {
            return null;
        }

        if (cutoff > Reach(file.Layout))
        {
            var cause = Invariant($"its grid holds wave numbers up to {Reach(file.Layout):G4} /um, below the cutoff");
            return options.Cutoff is null
                ? $"{file.Stack.FileName}: {cause} that it states, so every mode of the grid counts."
                : throw new InputException($"{file.Stack.Path}: {cause}.", "cutoff");
        }

        var above = 1 - field.ToModes(ModeBasis.Circle(field.Box, cutoff)).Norm() / FieldFile.AtomNumber(field);
        return above > NotableShareAboveCutoff
            ? Invariant($"{100 * above:F1}% of the first field's atoms lie above the cutoff. ")
                + "N_C counts them, and measurements on the modes do not. Check 'cutoff'."
            : null;
    }
}
