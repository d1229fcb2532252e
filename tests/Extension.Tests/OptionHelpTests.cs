namespace CField.Tests.Extension;

internal sealed class OptionHelpTests
{
    [TestCase("equilibrium", "targetError", "off")]
    [TestCase("evolve", "temperature", "off")]
    [TestCase("equilibrium", "cutoff", "auto")]
    [TestCase("images", "dark", "none")]
    public void A_null_default_is_named_for_what_it_does(string plugin, string option, string expected)
    {
        var help = OptionHelp.Of(Product.BuiltIn.Find(plugin)!.Options, Product.BuiltIn);
        Assert.That(help.Single(line => line.Name == option).Default, Is.EqualTo(expected));
    }

    [TestCase("targetError", "off", true)]
    [TestCase("targetError", "auto", true)]
    [TestCase("cutoff", "off", false)]
    public void Only_what_can_be_switched_off_takes_off(string option, string word, bool accepted)
    {
        var step = $$"""{ "use": "equilibrium", "temperature": "100 nK", "box": "20 um", "{{option}}": "{{word}}" }""";
        Assert.That(
            () => Product.Build<ISimulation>(step, Product.BuiltIn),
            accepted ? Throws.Nothing : Throws.InstanceOf<InputException>()
        );
    }
}
