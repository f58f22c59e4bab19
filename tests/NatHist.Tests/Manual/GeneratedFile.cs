using NatHist.Tests.Support;

namespace NatHist.Tests.Manual;

internal static class GeneratedFile
{
    /// <summary>Checks that a file of the checkout holds this text. Under scripts/refresh, it is written first.</summary>
    public static void AssertCurrent(string name, string text)
    {
        var path = Repository.PathOf(name);
        if (Environment.GetEnvironmentVariable("NATHIST_REFRESH") == "1")
        {
            File.WriteAllText(path, text);
        }

        var found = File.ReadAllText(path);
        var lacking = text.Split('\n').Except(found.Split('\n')).Take(10);
        Assert.True(found == text, $"{name} is out of date. Run scripts/refresh. It lacks:\n{string.Join('\n', lacking)}");
    }
}
