namespace CField.Potentials;

/// <summary>
/// The file of a <see cref="PicturePotential"/>. It is checked at once, and its pixels are read later.
/// </summary>
internal sealed class PatternFile
{
    private static readonly string[] ImageExtensions = [".png", ".tif", ".tiff"];

    private readonly PicturePotential.Options options;
    private readonly string path;
    private readonly StoredArray array;

    public PatternFile(PicturePotential.Options options, IReadOnlyList<IImporter> importers)
    {
        this.options = options;
        path = options.Input.Paths is [var only]
            ? only
            : throw new InputException($"a picture is one file, not {options.Input.Paths.Count}", "input");

        if (options.Size.Count is not (1 or 2))
        {
            throw new InputException("'size' is the width, or a list of the width and the height", "size");
        }

        if (IsImage && options.Height is null)
        {
            throw Mistake("an image's grey levels are no energies. Give 'height', the potential where it is brightest");
        }

        var importer = IImporter.For(path, importers);
        if (importer is null)
        {
            var known = importers.SelectMany(one => one.Extensions).Order(StringComparer.Ordinal);
            throw Mistake($"its extension is not one that CField reads: {string.Join(", ", known)}");
        }

        array = Choose(importer.List(path));
    }

    private bool IsImage => ImageExtensions.Any(HasExtension);

    /// <summary>The pattern in nK, with row 0 at the lowest y.</summary>
    public Grid<double> Read()
    {
        var stored = array.Read(null, 0, 1).Single().Real;
        if (!stored.All(double.IsFinite))
        {
            throw Mistake("some of its values are not finite numbers");
        }

        var sides = Sides(array);

        // An array is [y, x], unless the file names its first axis x.
        var xComesFirst = array.Axes is [{ } first, _] && first.Split('/')[^1] is "x" or "X";
        var (rows, columns) = xComesFirst ? (sides[1], sides[0]) : (sides[0], sides[1]);

        // One length alone is the width, and the pixels are then square.
        var width = options.Size[0];
        var box = new Box(width, options.Size is [_, var height] ? height : width * rows / columns);
        var pattern = new Grid<double>(box, columns, rows, new double[stored.Length]);
        var toNanokelvin = Calibration(stored);
        for (var row = 0; row < rows; row++)
        {
            // An image starts with its top row.
            var storedRow = IsImage ? rows - 1 - row : row;
            for (var column = 0; column < columns; column++)
            {
                var index = xComesFirst ? column * rows + storedRow : storedRow * columns + column;
                pattern[row, column] = toNanokelvin(stored[index]);
            }
        }

        return pattern;
    }

    private static int[] Sides(StoredArray array) =>
        [.. array.Shape.Where(length => length != 1).Select(length => (int)Math.Min(length, int.MaxValue))];

    private Func<double, double> Calibration(double[] stored)
    {
        var brightest = stored.Max();
        if (options.Height is not null && brightest <= 0)
        {
            throw Mistake("no pixel is brighter than zero, so 'height' cannot scale it");
        }

        var scale = options.Height is { } height ? height / brightest : 1;
        return value => scale * (options.Invert ? brightest - value : value);
    }

    private StoredArray Choose(IReadOnlyList<StoredArray> arrays)
    {
        var grids = arrays.Where(one => !one.IsComplex && Sides(one).Length == 2).ToList();
        if (grids.Count == 0)
        {
            throw Mistake("it holds no two-dimensional array of real numbers");
        }

        var wanted = options.Dataset?.TrimStart('/');
        var named = grids.FindAll(one => wanted is null || one.Name == wanted || one.Name.Split('/')[^1] == wanted);
        if (named is [var single])
        {
            return single;
        }

        var names = string.Join(", ", grids.Take(20).Select(one => $"'{one.Name}'"));
        var problem = wanted is null ? "it holds several arrays" : $"no single array is named '{wanted}'";
        throw new InputException($"{path}: {problem}. Set 'dataset' to one of {names}.", "dataset");
    }

    private bool HasExtension(string extension) => path.EndsWith(extension, StringComparison.OrdinalIgnoreCase);

    private InputException Mistake(string cause) => new($"{path}: {cause}.", "input");
}
