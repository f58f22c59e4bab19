using static NatHist.Tests.Methods.Diagnostic.Hidden.HiddenStudy;

namespace NatHist.Tests.Methods.Diagnostic.Hidden;

public sealed class HiddenCommandTests
{
    private const string Odd = """
        a,b,c,same,grade,word,code,x,text,far,twice,empty,minus,zero
        1,1,1,1,1,low,P,0.5,0.5,1,1,,-1,0
        1,0,1,1,2,mid,N,1.5,<0.05,Inf,3,,1,0
        0,0,0,1,3,high,N,2.5,1,2,5,,1,0
        0,1,0,1,3,high,P,4.5,1,2,9,,1,0
        """;

    [Theory]
    [InlineData(2, "latent --tests a,b,same", "same", "constant")]
    [InlineData(2, "latent --tests a,b,A", "a twice")]
    [InlineData(2, "latent --tests a,b,empty", "empty", "missing")]
    [InlineData(2, "latent --tests a,b,code", "code", "P, N", "--positive")]
    [InlineData(2, "latent --tests a,b,word", "word", "--levels")]
    [InlineData(2, "latent --tests a,b,word --levels low,high", "'mid'")]
    [InlineData(2, "latent --tests a,b,word --positive high", "third code")]
    [InlineData(2, "latent --tests a,b,far", "far", "Inf")]
    [InlineData(2, "latent --tests a,b,c --count x", "0.5 is not a count")]
    [InlineData(2, "latent --tests a,b,c --count zero", "add up to 0")]
    [InlineData(2, "latent --tests a,b,c --classes 0", "--classes 0")]
    [InlineData(2, "latent --tests a,b,c --fix sensitivty.a=1", "Did you mean 'sensitivity.a'")]
    [InlineData(2, "latent --tests a,b,c --fix sensitivity.a=90", "from 0 to 1")]
    [InlineData(2, "latent --tests a,b,c --fix sensitivity.a=1 --classes 3", "--classes 2")]
    [InlineData(2, "latent --tests a,b,c --fix sensitivity.a=1,specificity.b=1", "row 5", "impossible")]
    [InlineData(2, "latent --tests a,b,c --same a,b --fix sensitivity.a=0.9,sensitivity.b=0.8", "one term")]
    [InlineData(3, "latent --tests a,b,c --pair a,b --fix sensitivity.a=0.9,sensitivity.b=0.8", "not identifiable")]
    [InlineData(2, "latent --tests a,b,c --pair a,b,c", "a:b,c:d")]
    [InlineData(2, "latent --tests a,b,c --same a,x", "'x' is not one of --tests")]
    [InlineData(2, "latent --tests a,b,grade --random-effect common", "grade", "binary")]
    [InlineData(3, "latent --tests a,b", "not identifiable")]
    [InlineData(3, "latent --tests a,b,c --iterations 2", "No start converged")]
    [InlineData(2, "mixture --markers text", "text", "<0.05")]
    [InlineData(2, "mixture --markers far", "far", "Inf")]
    [InlineData(2, "mixture --successes a --trials b", "needs --markers")]
    [InlineData(2, "mixture --family binomial --successes grade --trials same", "row 3", "2 successes")]
    [InlineData(2, "mixture --family zero-poisson --markers minus", "-1 is not a count")]
    [InlineData(2, "mixture --family known --densities x,minus", "negative")]
    [InlineData(2, "mixture --family known --densities a,c", "row 4", "impossible")]
    [InlineData(3, "mixture --family binomial --successes a --trials same", "not identifiable")]
    [InlineData(3, "mixture --markers a", "variance")]
    [InlineData(3, "mixture --markers same", "variance")]
    [InlineData(3, "mixture --markers x,twice --classes 1", "variance")]
    [InlineData(2, "incidence --visits a", "two visits")]
    [InlineData(2, "incidence --visits a,b --fix sensitivity=0.4,specificity=0.5", "chance")]
    [InlineData(2, "incidence --visits a,b,c --fix remission=0.1", "'remission' is not a term")]
    [InlineData(3, "incidence --visits a,b", "not identifiable", "--fix")]
    [InlineData(2, "bayes --tests a --markers x", "not both")]
    [InlineData(2, "bayes --tests a --prior sensitivity.a=0.9", "two numbers")]
    [InlineData(2, "bayes --tests a --prior prevalence=0:1", "prevalence=0:1")]
    [InlineData(2, "bayes --tests a,b --dependence conditional --prior sensitivity.b=9:1", "lambda.diseased")]
    [InlineData(2, "bayes --tests a,b --dependence joint --prior diseased=9:1", "four numbers")]
    [InlineData(2, "bayes --tests a,b,c --dependence covariance", "Give two")]
    [InlineData(2, "bayes --tests a --hierarchy beta", "--population")]
    [InlineData(2, "bayes --tests a --draws 1e8", "too many")]
    public async Task BadInput_IsRefused(int status, string command, params string[] words) =>
        (await Run(Odd, command)).AssertRefused(status, words);

    // Between them they send every model, and every kind of work, through the serialiser.
    [Theory]
    [InlineData("latent --tests culture,pcr,skin,milk --population herd --fix specificity.culture=0.98 --random-effect common --starts 2")]
    [InlineData("latent --tests culture,pcr,skin,lesions --pair pcr,skin --starts 2 --bootstrap 4 --interval student")]
    [InlineData("incidence --visits year1,year2,year3 --count cows --starts 2")]
    [InlineData("mixture --family zero-poisson --markers colonies --starts 2")]
    [InlineData("mixture --family binomial --successes pcr --trials of --classes 1 --starts 2")]
    [InlineData("mixture --family known --densities antibody,interferon --starts 2")]
    [InlineData("bayes --markers antibody --population herd --hierarchy beta --draws 20 --warmup 50")]
    [InlineData("bayes --tests pcr,skin --dependence covariance --prior sensitivity.pcr=8:2 --draws 20 --warmup 50")]
    public async Task Silo_GivesTheSameBytes(string command)
    {
        var data = command.StartsWith("incidence", StringComparison.Ordinal)
            ? Visits
            : string.Join('\n', Cows.TrimEnd().Split('\n').Select((line, row) => line.Replace("-", "") + (row == 0 ? ",of" : ",1")));

        Assert.Equal((await Run(data, command)).TablesText, (await Run(data, command + " --workers 2")).TablesText);
    }
}
