using System.Text;
using CField.Importers;

namespace CField.Tests;

/// <summary>Mutations of every sample file end in samples or in a refusal that names the file.</summary>
internal sealed class ImporterFuzzTests : SourceTest
{
    // A header may truthfully announce a frame at the limit, which takes 268 MB for each copy of each part.
    private const int MostMegabytes = 4000;

    private static readonly string[] Texts =
    [
        "Camera 2\n1\t15\t92\t65\t35\t\n2\t89\t79\t32\t38\t\n"
            + "3\t46\t26\t43\t38\t\n4\t32\t79\t50\t28\t\n\nExposure: 0.1\n",
        "x\\y;0,5;1,0;1,5;2,0\n2;7,5;1;8;2\n4;8;1,25;8;2\n6;8;4;5;9\n8;0;4;5;2\n",
        "# t = 1 ms\n# x y re im\n"
            + "0 0 1 2\n0 1 3 4\n0 2 2 7\n\n1 0 5 6\n1 1 7 8\n1 2 1 8\n\n2 0 1 4\n2 1 1 5\n2 2 9 2\n",
        "0 0 1 2\n0 1 3 4\n0 2 2 7\n1 0 5 6\n1 1 7 8\n1 2 1 8\n2 0 1 4\n2 1 1 5\n2 2 9 2\n",
        "{{1.5 - 2.*^-1*I, -3.}, {0. + I, 5 + 6*I}}",
    ];

    private static readonly string[] Words =
    [
        .. "\n|\n\n|,|;|\t| |\"|(|)|[|]|[[|{|}|#|-|+|.|e|i|*|^|\\|0|9|1e999|1e-320|nan|t=|x|y|z|0x1p9999|\0".Split('|'),
        "99999999999999999999",
    ];

    private static IEnumerable<string> Extensions =>
        [".h5", ".nc", ".npy", ".npz", ".mat", ".tif", ".png", ".fits", ".dat"];

    [TestCaseSource(nameof(Extensions))]
    public void A_short_run(string extension) => Run(extension, seed: 1, cases: 250);

    [TestCaseSource(nameof(Extensions))]
    [Category("Validation")]
    public void A_long_run(string extension) => Run(extension, seed: 2, cases: 5000);

    private static byte[] Bytes(Random random) =>
        random.Next(8) switch
        {
            0 => [0xff, 0xff, 0xff, 0xff],
            1 => [0],
            2 => Encoding.Latin1.GetBytes(Fuzz.Pick(random, Words)),
            _ => [(byte)random.Next(256)],
        };

    private void Run(string extension, int seed, int cases)
    {
        var isText = extension == ".dat";
        var paths = Directory.GetFiles(Fixture(""), "*" + extension, SearchOption.AllDirectories);
        byte[][] files =
        [
            .. paths.Order(StringComparer.Ordinal).Select(File.ReadAllBytes),
            .. isText ? Texts.Select(Encoding.UTF8.GetBytes) : [],
        ];
        byte[] Piece(Random random) => isText ? Encoding.UTF8.GetBytes(Fuzz.Pick(random, Words)) : Bytes(random);

        var refused = Fuzz.Run(
            seed,
            cases,
            MostMegabytes,
            random => Fuzz.Mutate(random, Fuzz.Pick(random, files), Piece),
            bytes => Read(Write("mutant" + extension, bytes))
        );

        Assert.That(refused, Is.InRange(0.05, 0.999));
    }

    private static void Read(string path)
    {
        try
        {
            var fields = Load(FieldsOf(path) with { Periodic = false });
            Assert.That(fields.Read(0, 1).Single().Grid.Values.All(Complex.IsFinite));
            Assert.That(fields.Notes + fields.Warnings, Does.Not.Contain("NaN"));
        }
        catch (InputException error) when (!error.Message.Contains(path))
        {
            throw new InvalidOperationException($"The refusal does not name the file: {error.Message}");
        }
    }
}
