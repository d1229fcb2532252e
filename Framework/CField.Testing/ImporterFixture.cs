namespace CField.Testing;

/// <summary>Checks that an importer can be found by extension, and that it explains a bad file.</summary>
public abstract class ImporterFixture : PluginFixture<IImporter>
{
    /// <summary>Its extensions are in lower case, with the dot.</summary>
    [Test]
    public void Names_its_extensions() => Assert.That(Create().Extensions, Is.Not.Empty.And.All.Match(@"^\.[^A-Z]+$"));

    /// <summary>A file of random bytes gives an <see cref="InputException"/> that names the file.</summary>
    [Test]
    public void Refuses_a_damaged_file()
    {
        var importer = Create();
        var bytes = new byte[1001];
        var path = Path.Combine(Path.GetTempPath(), Guid.NewGuid().ToString("N") + importer.Extensions[0]);
        new RandomStream(1, "damage").NextBytes(bytes);
        File.WriteAllBytes(path, bytes);
        try
        {
            Assert.That(
                () => importer.List(path).SelectMany(array => array.Read(null, 0, 1)).ToList(),
                Throws.TypeOf<InputException>().With.Message.Contains(Path.GetFileName(path))
            );
        }
        finally
        {
            File.Delete(path);
        }
    }
}
