namespace CField.Fitters;

[Plugin("arithmetic", "Works out the parameters that a workflow derives from others.", ResultsVersion = 1)]
internal sealed class Arithmetic : ICalculator
{
    public double Evaluate(string formula) => Formula.Parse(formula, [], "formula").Evaluate();
}
