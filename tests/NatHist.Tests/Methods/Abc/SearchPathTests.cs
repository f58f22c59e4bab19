using NatHist.Methods.Abc.Programs;
using NatHist.Tests.Support;

namespace NatHist.Tests.Methods.Abc;

public sealed class SearchPathTests
{
    [Theory]
    [InlineData("python", false, "b/python")]
    [InlineData("python", true, "a/python.exe")]
    [InlineData("Rscript", true, "b/Rscript.exe")]
    [InlineData("julia", false, null)]
    public void Find_TakesTheFirstFolderThatHasIt(string command, bool onWindows, string? expected)
    {
        using var folder = new TemporaryFolder();
        Array.ForEach("a/python.exe b/python b/Rscript b/Rscript.exe".Split(' '), file => folder.Write(file, ""));
        var path = string.Join(Path.PathSeparator, "", ".", folder.PathOf("a"), folder.PathOf("b"));

        Assert.Equal(expected is null ? null : Path.GetFullPath(folder.PathOf(expected)), SearchPath.Find(command, path, onWindows));
    }
}
