namespace CField.Importers;

/// <summary>
/// Finds each shot's frames of atoms, probe and dark: in files of their own, in arrays of their own, or in turn.
/// </summary>
internal sealed class CameraShots
{
    private static readonly string[] AtomsNames = ["atoms", "image", "od", "with_atoms", "shadow", "pwa"];
    private static readonly string[] ProbeNames =
    [
        "probe",
        "flat",
        "light",
        "bright",
        "reference",
        "no_atoms",
        "without_atoms",
        "pwoa",
    ];
    private static readonly string[] DarkNames = ["dark", "background", "bg"];

    private readonly ImageOptions options;
    private readonly CameraFrames input;
    private readonly Dictionary<FrameRole, CameraFrames> references = [];

    public CameraShots(ImageOptions options, IReadOnlyList<IImporter> importers)
    {
        this.options = options;
        if (options.Frames is { } roles && (!roles.Contains(FrameRole.Atoms) || HasRepeats(roles)))
        {
            throw new InputException("'frames' needs atoms once, and probe and dark at most once each.", "frames");
        }

        HashSet<string> referencePaths = [.. options.Probe?.Paths ?? [], .. options.Dark?.Paths ?? []];
        var shotFiles = new FileSet(options.Input, "input", importers, referencePaths.Contains);
        input = new(shotFiles, file => PickShots(file, Cycle.Count), options);
        AddReference(FrameRole.Probe, options.Probe, options.ProbeDataset, ProbeNames);
        AddReference(FrameRole.Dark, options.Dark, options.DarkDataset, DarkNames);

        void AddReference(FrameRole role, InputFiles? given, string? dataset, string[] usual)
        {
            var option = NameOf(role);
            if (given is null && dataset is null)
            {
                return;
            }

            var files = new FileSet(given ?? options.Input with { Paths = shotFiles.Paths }, option, importers);
            if (options.Frames?.Contains(role) == true && (dataset is not null || !AreInputs(files)))
            {
                throw new InputException($"'frames' takes the {option} from 'input', so give it no other way.", option);
            }

            // Where a file has a group for each camera or shot, the one beside the atoms is meant.
            var group = ArrayNames.Group(options.Dataset ?? "");
            string?[] names = [.. usual.Select(name => group + name), .. usual, options.Dataset];
            references[role] = new(files, file => ArrayChoice.Pick(file, dataset, option + "Dataset", names), options);
        }
    }

    /// <summary>What the successive frames of the input show, over and over.</summary>
    private IReadOnlyList<FrameRole> Cycle =>
        field ??= options.Frames ?? [FrameRole.Atoms, .. references.Keys.Where(IsInSameArray)];

    public bool Has(FrameRole role) => references.ContainsKey(role) || Cycle.Contains(role);

    /// <summary>Counts the shots, and checks that each has its frames.</summary>
    public (int Count, CameraFile First) Survey(StepResult description)
    {
        var (frames, first) = input.Survey(description);
        var order = string.Join(", ", Cycle.Select(NameOf));
        if (frames % Cycle.Count != 0)
        {
            throw new InputException(
                $"'input' has {frames} frames, which do not divide into shots of {order}. Check 'frames'.",
                "input"
            );
        }

        if (Cycle.Count > 1)
        {
            var remarks = options.Frames is null ? description.Warnings : description.Notes;
            remarks.Add($"Each shot's frames are taken in the order {order}, which the option 'frames' sets.");
        }

        var count = frames / Cycle.Count;
        foreach (var (role, reference) in references.Where(pair => !Cycle.Contains(pair.Key)))
        {
            if (reference.Survey(description, first).Count is not 1 and var given && given != count)
            {
                throw new InputException(
                    $"'input' has {count} and '{NameOf(role)}' {given} frames. "
                        + "Give one for all shots, or one for each.",
                    NameOf(role)
                );
            }
        }

        return (count, first);
    }

    /// <summary>A range of shots, each with its frame of atoms.</summary>
    public IEnumerable<(CameraFrame Frame, Shot Shot)> Read(StepResult description, int first, int count)
    {
        IEnumerable<CameraFrame?> Apart(FrameRole role) =>
            references.TryGetValue(role, out var frames) && !Cycle.Contains(role)
                ? frames.Read(description, first, count)
                : Enumerable.Repeat<CameraFrame?>(null, count);

        var cycles = input.Read(description, first * Cycle.Count, count * Cycle.Count).Chunk(Cycle.Count);
        foreach (var (frames, probe, dark) in cycles.Zip(Apart(FrameRole.Probe), Apart(FrameRole.Dark)))
        {
            CameraFrame? InCycle(FrameRole role) => frames.Where((_, place) => Cycle[place] == role).FirstOrDefault();
            var atoms = InCycle(FrameRole.Atoms)!;
            yield return (
                atoms,
                OpticalDensity.Of(
                    atoms,
                    probe ?? InCycle(FrameRole.Probe),
                    dark ?? InCycle(FrameRole.Dark),
                    options.SaturationCounts
                )
            );
        }
    }

    private static string NameOf(FrameRole role) => role.ToString().ToLowerInvariant();

    private static bool HasRepeats(IReadOnlyList<FrameRole> roles) =>
        roles.CountBy(role => role).Any(count => count.Key != FrameRole.Skip && count.Value > 1);

    private bool AreInputs(FileSet files) => files.Paths.SequenceEqual(input.Files.Paths);

    private ArrayChoice PickShots(ListedFile file, int framesInShot) =>
        ArrayChoice.Pick(ShotAxis.Unfold(file, framesInShot, options.Stack), options.Dataset, "dataset", AtomsNames);

    // One file given to 'input', 'probe' and 'dark' holds an array for each, or one stack in which they take turns.
    private bool IsInSameArray(FrameRole role)
    {
        var reference = references[role];
        if (!AreInputs(reference.Files))
        {
            return false;
        }

        var file = input.Files.List(0);
        if (file.Arrays.Count(array => array.Shape.Count(length => length > 1) >= 2) == 1)
        {
            return true;
        }

        var shots = PickShots(file, 1).Arrays[0].Name;
        var option = NameOf(role) + "Dataset";
        return reference.Pick(file).Arrays[0].Name != shots
            ? false
            : throw new InputException(
                $"{file.Path}: '{shots}' would serve as both atoms and {NameOf(role)}. Name the other array with "
                    + $"'{option}', or give the order of the frames in a stack with 'frames'.",
                option
            );
    }
}
