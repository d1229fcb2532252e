using System.IO.Compression;
using CField.Importers;
using CsCheck;

namespace CField.Tests;

internal sealed class BadFileTests : SourceTest
{
    private static readonly string[] OneOfEach =
    [
        "fortran-big-endian.npy",
        "plain.npz",
        "compressed.npz",
        "v4.mat",
        "v5.mat",
        "v7-struct.mat",
        "v73.mat",
        "gzip-big-endian.h5",
        "xmds.h5",
        "lzf.h5",
        "numpy.txt",
        "pages.tif",
        "tiled.tif",
        "lzw.tif",
        "interlaced.png",
        "palette.png",
        "cube.fits",
        "extension.fits",
    ];

    private static IEnumerable<string> Extensions => Importers.Select(importer => importer.Extensions[0]);

    [TestCaseSource(nameof(Extensions))]
    public void An_empty_file_is_named(string extension) =>
        Assert.That(Refusal(FieldsOf(Write("a" + extension, ""))), Does.EndWith($"a{extension}: the file is empty."));

    [TestCaseSource(nameof(Extensions))]
    public void A_file_of_another_type_is_told_apart(string extension)
    {
        var (other, format) = extension == ".png" ? ("stack.npy", "NumPy") : ("16-bit.png", "PNG");
        Assert.That(
            Refusal(FieldsOf(Write("a" + extension, File.ReadAllBytes(Fixture(other))))),
            Does.Contain("not a valid").And.Contain(format)
        );
    }

    [TestCase("pickled.npy", "pickled")]
    [TestCase("absurd.h5", "past the limit")]
    [TestCase("virtual.h5", "other files")]
    [TestCase("make.py", ".npy")]
    public void The_cause_is_named(string name, string cause) =>
        Assert.That(Refusal(FieldsOf(Fixture(name))), Does.Contain(name).And.Contain(cause));

    [TestCase("1000000, 1000000", "<f8", "cut off")]
    [TestCase("99999999999999999999999, 2", "<f8", "cut off")]
    [TestCase("2, 2", "<f8", "more data follows")]
    [TestCase("2, 3", "<U2", "its type '<U2'")]
    [TestCase("-2, 3", "<f8", "no valid shape")]
    [TestCase("6,", "<f8", "an array (6)")]
    public void A_header_is_not_trusted(string shape, string type, string cause) =>
        Assert.That(Refusal(FieldsOf(WriteNpy("a.npy", shape, [1, 2, 3, 4, 5, 6], type))), Does.Contain(cause));

    [TestCase(double.NaN, "frame 1, row 2, column 1 (from 0) is NaN")]
    [TestCase(1e200, "frame 1 is too large")]
    [TestCase(0, "frame 1 is zero everywhere")]
    public void A_bad_value_is_placed(double value, string cause) =>
        Assert.That(
            Refusal(FieldsOf(WriteNpy("a.npy", "2, 3, 3", [.. Enumerable.Repeat(1.0, 9), .. new double[7], value, 0]))),
            Does.Contain(cause)
        );

    [Test]
    public void An_archive_that_inflates_past_its_header_is_refused()
    {
        var path = Path.Combine(Folder, "bomb.npz");
        using (var archive = ZipFile.Open(path, ZipArchiveMode.Create))
        {
            archive.CreateEntryFromFile(WriteNpy("psi.npy", "2, 2", new double[1 << 20]), "psi.npy");
        }

        Assert.That(Refusal(FieldsOf(path)), Does.Contain("more data follows"));
    }

    [TestCaseSource(nameof(OneOfEach))]
    public void A_file_that_is_cut_off_is_refused_or_gives_true_values(string name)
    {
        var bytes = File.ReadAllBytes(Fixture(name));
        var whole = Values(name, bytes);

        // Text that ends with a line, or a MATLAB file that ends with a variable, is a sound but shorter file.
        Gen.Int[0, bytes.Length - 1]
            .Holds(60, length =>
                Values(name, bytes[..length]) is not { } values
                || values.SequenceEqual(
                    name.EndsWith(".txt", StringComparison.Ordinal) ? whole[..values.Length] : whole
                )
            );
        Assert.That(Refusal(FieldsOf(Write(name, bytes[..(bytes.Length * 3 / 8)]))), Does.Contain("cut off"));
    }

    [TestCaseSource(nameof(OneOfEach))]
    public void A_mutated_file_is_refused_by_name_or_read(string name)
    {
        var bytes = File.ReadAllBytes(Fixture(name));
        var whole = Values(name, bytes);
        var hasChecksums = Path.GetExtension(name) is ".png" || name is "compressed.npz" or "v7-struct.mat";

        Gen.Select(Gen.Int[0, bytes.Length - 1], Gen.Byte)
            .Array[1, 3]
            .Holds(100, changes =>
            {
                byte[] mutated = [.. bytes];
                Array.ForEach(changes, change => mutated[change.Item1] = change.Item2);
                return Values(name, mutated) is not { } values
                    || (hasChecksums ? values.SequenceEqual(whole) : values.All(Complex.IsFinite));
            });
    }

    /// <summary>Null if the file is refused by name. Any other exception fails the test.</summary>
    private Complex[] Values(string name, byte[] bytes)
    {
        try
        {
            return
            [
                .. Load(FieldsOf(Write(name, bytes)) with { Periodic = false })
                    .Samples.SelectMany(sample => sample.Grid.Values),
            ];
        }
        catch (InputException error) when (error.Message.Contains(name, StringComparison.Ordinal))
        {
            return null;
        }
    }
}
