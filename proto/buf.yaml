version: v2
lint:
  use: [STANDARD, COMMENTS]
  except:
    # Get methods and actions return the resource itself, as AIP-131 and AIP-136 ask.
    - RPC_REQUEST_RESPONSE_UNIQUE
    - RPC_RESPONSE_STANDARD_NAME
