using System.Globalization;
using TailIndex.LiveTimer;

// Times a live sample on the stream that live.py has written, and prints NAME=SECONDS, or times first calls, or soaks.
CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
switch (args)
{
    case ["soak", string minutes]:
        Soak.Run(Whole(minutes));
        return 0;
    case ["first", string kind, string state]:
        FirstCalls.Run(isLive: kind == "live", warms: state == "warm");
        return 0;
    case [string folder, _, string keep, string h, string k, string burst, string queries]:
        new Timing(folder, Whole(keep), double.Parse(h, CultureInfo.InvariantCulture), Whole(k))
            .Run(Whole(burst), Whole(queries));
        return 0;
    default:
        Console.Error.WriteLine(
            "Give FOLDER ROWS KEEP H K BURST QUERIES; first live|fixed cold|warm; or soak MINUTES.");
        return 2;
}

static int Whole(string text) => int.Parse(text, CultureInfo.InvariantCulture);
