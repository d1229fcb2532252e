using CField.Importers;

namespace CField.Tests;

/// <summary>Builds the sources as the host does, and gives each test a folder of its own.</summary>
internal abstract class SourceTest
{
    protected static readonly IImporter[] Importers =
    [
        new Hdf5Importer(),
        new NpyImporter(),
        new NpzImporter(),
        new MatImporter(),
        new TextImporter(),
        new TiffImporter(),
        new PngImporter(),
        new FitsImporter(),
    ];

    protected string Folder { get; private set; }

    [SetUp]
    public void MakeFolder() => Folder = Directory.CreateTempSubdirectory("cfield-importers").FullName;

    [TearDown]
    public void RemoveFolder() => Directory.Delete(Folder, recursive: true);

    /// <summary>A file that Data/make.py wrote.</summary>
    protected static string Fixture(string name) =>
        Path.Combine(Reference.Root, "tests", "Importers.Tests", "Data", name);

    /// <summary>The value that make.py puts at each place.</summary>
    protected static double[] Ramp(int frame, int rows = 4, int columns = 6) =>
        [.. Enumerable.Range(0, rows * columns).Select(i => 1.0 + i % columns + 10 * (i / columns) + 100 * frame)];

    protected static Complex[] ComplexRamp(int frame) =>
        Array.ConvertAll(Ramp(frame), value => new Complex(value, -value / 2));

    protected static InputFiles Files(params string[] paths) => new(paths);

    protected static FieldOptions FieldsOf(params string[] paths) => new() { Input = Files(paths) };

    protected static ImageOptions ImagesOf(params string[] paths) => new() { Input = Files(paths), Pixel = 2 };

    protected static Loaded Load(FieldOptions options) =>
        new(() => new FieldSource(options, Importers, new TestTaskContext()));

    protected static Loaded Load(ImageOptions options) =>
        new(() => new ImageSource(options, Importers, new TestTaskContext()));

    protected static string Refusal(FieldOptions options) => Assert.Throws<InputException>(() => Load(options)).Message;

    protected static string Refusal(ImageOptions options) => Assert.Throws<InputException>(() => Load(options)).Message;

    protected string Write(string name, byte[] content)
    {
        var path = Path.Combine(Folder, name);
        File.WriteAllBytes(path, content);
        return path;
    }

    protected string Write(string name, string content) => Write(name, System.Text.Encoding.UTF8.GetBytes(content));

    /// <summary>Writes doubles as a .npy file, in the order given.</summary>
    protected string WriteNpy(
        string name,
        string shape,
        IEnumerable<double> values,
        string type = "<f8",
        bool fortran = false
    )
    {
        var header = System.Text.Encoding.ASCII.GetBytes(
            $"{{'descr': '{type}', 'fortran_order': {fortran}, 'shape': ({shape}), }}\n"
        );
        var data = System.Runtime.InteropServices.MemoryMarshal.AsBytes(values.ToArray().AsSpan());
        return Write(name, [0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, 0, .. header, .. data]);
    }

    /// <summary>A source's description, with samples read by another instance.</summary>
    protected sealed class Loaded(Func<ISampleSource> build)
    {
        public StepResult Description { get; } = build().Describe([]);

        public string Notes => string.Join('\n', Description.Notes);

        public string Warnings => string.Join('\n', Description.Warnings);

        public List<Sample> Samples => Read(0, Description.SampleCount.Value);

        public List<Sample> Read(int first, int count) => [.. build().Read([], Description, first, count)];
    }
}
