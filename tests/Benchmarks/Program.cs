using CField.Benchmarks;

var all = typeof(IBenchmark)
    .Assembly.GetTypes()
    .Where(type => !type.IsAbstract && type.IsAssignableTo(typeof(IBenchmark)))
    .Select(type => (IBenchmark)Activator.CreateInstance(type))
    .OrderBy(benchmark => benchmark.Name, StringComparer.Ordinal)
    .ToList();
if (args.Except(all.Select(benchmark => benchmark.Name)).FirstOrDefault() is { } unknown)
{
    var names = string.Join(", ", all.Select(benchmark => benchmark.Name));
    Console.Error.WriteLine($"There is no benchmark '{unknown}'. Name any of: {names}; or none for all.");
    return 2;
}

Console.WriteLine($"{Machine.Description}\n\n| What | CField | Against | Ratio |\n| --- | --- | --- | --- |");
var exitCode = 0;
foreach (var benchmark in all.Where(benchmark => args.Length == 0 || args.Contains(benchmark.Name)))
{
    try
    {
        foreach (var row in benchmark.Run())
        {
            Console.WriteLine(row);
        }
    }
    catch (PeerException exception)
    {
        Console.WriteLine($"| {benchmark.Name} | not measured | {exception.Message} | |");
        exitCode = 1;
    }
}

return exitCode;
