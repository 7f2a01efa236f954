using Expo.Cli;

return (int)ExpoCommand.Run(args, Host.OfProcess());
